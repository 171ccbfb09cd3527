
      export interface PossibleTypesResultData {
        possibleTypes: {
          [key: string]: string[]
        }
      }
      const result: PossibleTypesResultData = {
  "possibleTypes": {
    "BaseObject": [
      "Book_Type"
    ],
    "Book": [
      "Book_Type"
    ],
    "Object": [
      "Book_Type"
    ]
  }
};
      export default result;
    